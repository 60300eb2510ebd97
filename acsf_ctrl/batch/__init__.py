"""Work that is spread over cores or a cluster: many recordings, or many runs."""

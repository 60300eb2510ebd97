"""Results for people and for machines: the page, its figures, JSON, JUnit and the terminal."""

"""Saying what is in a file. Each kind has `facts`, fit for JSON, and `lines` made of them."""

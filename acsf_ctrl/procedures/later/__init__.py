"""Procedures for Categories B2, C, D and E. Their results are no approval evidence."""

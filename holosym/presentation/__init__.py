"""Presenting results.

Takes proved balls and exact values. Gives numbers of the user's own library, rounded to what is
proved, that print at any length.
"""

"""Typed or pasted text, read by a grammar of our own. No text is ever run as Python."""

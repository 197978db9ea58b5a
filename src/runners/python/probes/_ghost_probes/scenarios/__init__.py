"""Finds tests for code that needs stored rows, a signed-in client or a command line. See explore.py."""

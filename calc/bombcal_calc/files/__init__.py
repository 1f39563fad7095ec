"""Files as labs have them: bytes, to rows, to columns, to a Trace."""

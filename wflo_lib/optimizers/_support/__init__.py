"""What the methods share: their job, their start, their objective and their history."""

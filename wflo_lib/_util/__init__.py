"""What every layer uses: checks on input, notes to the user, safe writing and digests."""

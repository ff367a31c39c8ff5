"""All that only the book needs: publishing, checks, drawings, the playground and marking."""

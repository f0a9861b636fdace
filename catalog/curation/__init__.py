"""Work on many articles at once: bulk edits, quality findings, merging and review."""

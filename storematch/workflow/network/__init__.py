"""Many alignments together: reading them, clusters, gaps, and the drawing."""

"""Results as LaTeX, HTML, JSON, terminal text and figures. This layer computes no mathematics."""

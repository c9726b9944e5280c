"""Claims, their verdicts, and the diagnosis of those that fail. This layer knows no paper by name."""

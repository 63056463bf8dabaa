"""The report: `sections` build one format-neutral document, and `writers` turn it into HTML, Word or Markdown."""

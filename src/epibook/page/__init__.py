"""What a notebook calls to put a number, a figure, a table or a claim on its page."""

from epibook.page.display import begin, chart, claim, claims_table, figure, glue, table

__all__ = ["begin", "chart", "claim", "claims_table", "figure", "glue", "table"]

"""Run the notebooks, collect their claims and build the site."""

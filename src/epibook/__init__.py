"""Three COVID-19 models of 2020, reproduced from real data and ready to run on yours."""

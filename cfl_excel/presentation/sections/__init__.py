"""The sections of the results, a module for each subject. `catalogue` lists them."""

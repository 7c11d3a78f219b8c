"""HermiT, and the forms in which it reads data rightly."""

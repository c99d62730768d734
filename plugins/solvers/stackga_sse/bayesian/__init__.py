"""Any targets game: who attacks what is searched, and an LP then sets the coverage."""

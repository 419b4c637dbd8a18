"""How files become part of a study, and what the import panel knows of them until they do."""

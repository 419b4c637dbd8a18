"""Charts with suction along the bottom: strength, φb, χ, suction stress and water content."""

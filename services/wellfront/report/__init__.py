"""What a study leaves for people: results.json, a CSV and the HTML report."""

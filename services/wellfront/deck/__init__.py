"""Eclipse-format decks as text: gathering their files, and writing our copy for Flow."""

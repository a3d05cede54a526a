"""The ring algorithms of Talebi, Bampis, Lucarelli, Katib and Rouskas (2015), and some beyond them."""

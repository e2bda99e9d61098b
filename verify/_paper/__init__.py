"""The experiments of Afraimovich and Emelin (2021)."""

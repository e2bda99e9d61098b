"""The first step: text, workbooks and DataFrames become typed cells."""

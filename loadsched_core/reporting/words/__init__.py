"""What is said about a run and its inputs, in sentences, figures and tables. Start with `headline`."""

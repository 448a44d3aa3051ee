"""The programs that kecss-batch is measured against. They share no code with it."""

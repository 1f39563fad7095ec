"""The pages of a class: the teacher's, and a group's working."""

"""What joins the stages: the spec reader, `Problem`, results and the command."""

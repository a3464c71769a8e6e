# A start for a board that Dotlight does not know yet. Open the dashboard, and its set-up guide
# finds the chips and fills in this file.
version: 1
name: New board

idle: {effect: rainbow}

api:
  editable: true
  # Other machines can open the dashboard too. They need the token that 'dotlight token' prints.
  listen: 0.0.0.0

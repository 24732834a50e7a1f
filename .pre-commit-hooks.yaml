- id: asmdsl-check
  name: asmdsl check
  description: Find errors and conflicts in assembly specs, and test their `expect` lines.
  entry: asmdsl check
  language: python
  files: (?i)\.asm$
  require_serial: true

- id: asmdsl-fmt
  name: asmdsl fmt
  description: Rewrite assembly specs in the standard layout.
  entry: asmdsl fmt
  language: python
  files: (?i)\.asm$
  require_serial: true

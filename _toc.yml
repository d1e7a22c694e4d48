format: jb-book
root: chapters/intro
parts:
  - caption: Meat substitutes
    chapters:
      - file: chapters/standard-bass
      - file: chapters/decomposition
      - file: chapters/sensitivity
      - file: chapters/forecasts
  - caption: Gadgets
    chapters:
      - file: chapters/gdmr
      - file: chapters/gdmr-evaluation
  - caption: Electric cars
    chapters:
      - file: chapters/multi-finality
  - caption: Beyond the papers
    chapters:
      - file: chapters/uncertainty
      - file: chapters/your-data
  - caption: Reference
    chapters:
      - file: chapters/ledger
      - file: chapters/notation
      - file: chapters/api
      - file: chapters/teaching
      - file: chapters/bibliography

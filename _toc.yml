format: jb-book
root: book/index
parts:
  - caption: Foundations
    numbered: 2
    chapters:
      - file: book/1-heavy-tails/overview
        sections:
          - file: book/1-heavy-tails/distributions
          - file: book/1-heavy-tails/censoring
          - file: book/1-heavy-tails/first-derivation
          - file: book/1-heavy-tails/confidence-intervals
          - file: book/1-heavy-tails/error-bars
  - caption: Four sources
    numbered: 2
    chapters:
      - file: book/2-biswas/overview
        sections:
          - file: book/2-biswas/derivation
          - file: book/2-biswas/simulation
      - file: book/3-smadi/overview
        sections:
          - file: book/3-smadi/derivation
          - file: book/3-smadi/simulation
      - file: book/4-seo/overview
        sections:
          - file: book/4-seo/derivation
          - file: book/4-seo/regression-derivation
          - file: book/4-seo/simulation
      - file: book/5-al-zahrani/overview
        sections:
          - file: book/5-al-zahrani/derivation
          - file: book/5-al-zahrani/simulation
          - file: book/5-al-zahrani/precision
  - caption: In practice
    numbered: 2
    chapters:
      - file: book/6-your-data/analysis
        sections:
          - file: book/6-your-data/coverage
          - file: book/6-your-data/files
          - file: book/6-your-data/coarse-times
      - file: book/7-late-entry/overview
        sections:
          - file: book/7-late-entry/derivation
          - file: book/7-late-entry/simulation
          - file: book/7-late-entry/threshold
      - file: book/8-planning/overview
        sections:
          - file: book/8-planning/derivation
          - file: book/8-planning/scheme-derivation
          - file: book/8-planning/simulation
      - file: book/9-predicting/overview
        sections:
          - file: book/9-predicting/derivation
          - file: book/9-predicting/lomax-derivation
          - file: book/9-predicting/simulation
  - caption: Tools and reference
    chapters:
      - file: book/appendices/check-a-formula
      - file: book/appendices/check-your-own
      - file: book/appendices/coursework
      - file: book/appendices/formula-sheet
      - file: book/appendices/glossary
      - file: book/appendices/errata
      - file: book/appendices/notation
      - file: book/appendices/api
      - file: book/appendices/speed
      - file: book/appendices/bibliography

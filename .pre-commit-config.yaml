# The tools are those of the activated environment, so that they agree with .ci/run.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(cfl_excel/|pyproject\.toml)
        pass_filenames: false
      - id: layering
        name: layering
        entry: lint-imports
        language: system
        files: ^(cfl_excel/|pyproject\.toml)
        pass_filenames: false
      - id: complexity
        name: complexity
        entry: python .ci/check_complexity.py
        language: system
        files: ^cfl_excel/
        pass_filenames: false

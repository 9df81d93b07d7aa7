"""The result tables: figures under keys that programs can rely on."""

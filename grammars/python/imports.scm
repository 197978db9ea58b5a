(import_statement) @import

[(import_from_statement) (future_import_statement)] @from

; A module that is named by a constant: importlib.import_module("shop.tax"), or Django's include("shop.urls")
(call
  function: [(identifier) @loader (attribute attribute: (identifier) @loader)]
  arguments: (argument_list . (string) @dynamic)
  (#any-of? @loader "import_module" "__import__" "importorskip" "include"))

; The modules that pytest loads for `pytest_plugins = ["tests.fixtures.baskets"]`
(assignment
  left: (identifier) @variable
  right: [(string) @dynamic (list (string) @dynamic) (tuple (string) @dynamic) (expression_list (string) @dynamic)]
  (#eq? @variable "pytest_plugins"))

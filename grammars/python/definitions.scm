; What can declare a name. The reader decides by the surroundings whether each one counts.

(function_definition) @function

(class_definition) @class

(type_alias_statement) @alias

(expression_statement
  [(assignment) (augmented_assignment)] @assignment)

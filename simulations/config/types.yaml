# Kinds of value that schema.yaml and the experiments' schemas refer to, as in `n: *rows`.
# A "hint" is what an error message asks for.
anchors:
  - &name
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_-]{0,39}$(?!\n)'
    hint: a name of up to 40 ASCII letters, digits, '_' and '-' that starts with a letter
  - &names {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
  - &rows {type: integer, minimum: 9, maximum: 1000000}
  - &row_counts {type: array, minItems: 1, uniqueItems: true, items: *rows}
  - &reps {type: integer, minimum: 2, maximum: 1000000}
  - &count {type: integer, minimum: 1}
  - &positive {type: number, exclusiveMinimum: 0, maximum: 1000000000000}
  - &share {type: number, minimum: 0, maximum: 1}
  - &function
    type: string
    pattern: '^[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_]*$(?!\n)'
    hint: module:function
  - &option {type: [number, boolean, "null", string]}
  - &options {type: object, additionalProperties: *option}
  - &files {type: array, uniqueItems: true, items: {type: string}}
  - &line {type: string, pattern: '^[^\x00-\x1f]{1,200}$(?!\n)', hint: one line of up to 200 characters}
  - &leaves {type: integer, minimum: 2}

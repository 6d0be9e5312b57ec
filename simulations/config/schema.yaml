# The shape of a study's config. docs/configuration.md says what each key means.
# A "hint" is what an error message asks for. config.py checks what a schema cannot.
$schema: https://json-schema.org/draft/2020-12/schema

shared:  # anchors for the keys below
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
  - &leaves {type: integer, minimum: 2}

type: object
additionalProperties: false
required: [study, seed, methods, experiments]
properties:
  study:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,59}$(?!\n)'
    hint: a name of up to 60 ASCII letters, digits, '_', '.' and '-' that starts with a letter or digit
  seed: {type: integer, minimum: 0}
  methods: *names
  experiments:
    type: array
    minItems: 1
    uniqueItems: true
    items:
      type: string
      enum: [table1, power, null_distribution, illustrations, properties, leaderboard, calibration]

  power:
    type: object
    additionalProperties: false
    required: [n, reps, levels, alpha, relationships, regimes]
    properties:
      n: *row_counts
      reps: *reps
      levels:
        type: [integer, array]
        minimum: 1
        maximum: 100
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 100}
      alpha: {type: number, minimum: 0.0001, maximum: 0.5}
      relationships: *names
      regimes: *names
      relationships_per_job: {<<: *count, default: 1}

  regimes:
    type: object
    default: {}
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      required: [noise]
      properties:
        noise: {type: string}
        axes: {type: string, enum: [both, "y", own], default: both}
        scale: {<<: *positive, default: 1}
        round_to: {type: [integer, "null"], minimum: 2, maximum: 1000000}
        df: {type: number, minimum: 0.5, maximum: 1000000}
        ratio: *positive
        share: *share
        distance: *positive

  relationships:
    type: object
    default: {}
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      required: [max_noise]
      properties:
        max_noise:
          <<: *positive
          type: [number, object]
          minProperties: 1
          propertyNames: {pattern: '^[1-9][0-9]*$', hint: a sample size}
          additionalProperties: *positive
        formula: {type: string}
        axes: {type: string, enum: [both, "y"], default: both}

  custom_methods:
    type: object
    default: {}
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        ucorr:
          type: object
          additionalProperties: false
          properties:
            n_trees: {type: integer}
            max_leaves: {type: [integer, "null"]}
            n_trials: {type: integer}
            min_leaf_width: {type: [integer, "null"]}
            random_fraction: {type: number}
            n_pairs: {type: [integer, "null"]}
            leave_out: {type: string, enum: [one, either]}
        function:
          type: string
          pattern: '^[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_]*$(?!\n)'
          hint: module:function
        options:
          type: object
          additionalProperties: {type: [number, boolean, "null", string]}
        signed: {type: boolean}
        ranks_only: {type: boolean}

  table1:
    type: object
    additionalProperties: false
    required: [n, reps, relationships, noise]
    properties:
      n: *rows
      reps: *reps
      relationships: *names
      noise:
        type: object
        propertyNames: *name
        additionalProperties: {type: array, minItems: 3, maxItems: 3, items: *positive}

  null_distribution:
    type: object
    additionalProperties: false
    required: [n, m, reps]
    properties:
      n: *row_counts
      m: {type: array, minItems: 1, uniqueItems: true, items: {<<: *count, maximum: 10000000}}
      reps: {<<: *reps, minimum: 10}
      reps_per_job: {<<: *count, default: 50000}

  illustrations:
    type: object
    additionalProperties: false
    required: [n, noise, stages, leaves, tree_counts]
    properties:
      n: *rows
      noise: *positive
      stages: {type: array, minItems: 1, uniqueItems: true, items: *leaves}
      leaves: *leaves
      tree_counts: {type: array, minItems: 1, uniqueItems: true, items: *count}

  properties:
    type: object
    additionalProperties: false
    required: [methods, n, reps, outlier_shares, outlier_distances, cost_n, cost_reps]
    properties:
      methods: *names
      n: *rows
      reps: *reps
      outlier_shares:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0, maximum: 0.5}
      outlier_distances: {type: array, minItems: 1, uniqueItems: true, items: *positive}
      cost_n: *row_counts
      cost_reps: *reps

  leaderboard:
    type: object
    additionalProperties: false
    required: [min_power, max_power]
    properties:
      min_power: *share
      max_power: *share
      parts:
        type: object
        default: {}
        propertyNames: *name
        additionalProperties: *names

  calibration:
    type: object
    additionalProperties: false
    required: [methods, n, reps]
    properties:
      methods: *names
      n: *row_counts
      reps: {<<: *reps, minimum: 10}

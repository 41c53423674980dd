/* Expressions of a model, compiled for evaluation at points of one cell after another.
 *
 * A program may have a `linear` space. Its unknowns then stand for each basis function of the cell
 * in turn, one column for each, and terms without them are dropped from sums with them. All other
 * unknowns stand for their current values. */
#ifndef DC_FEM_SYSTEMS_PROGRAM_H
#define DC_FEM_SYSTEMS_PROGRAM_H

#include "fem/basis.h"
#include "fem/systems/model.h"

typedef enum { DC_ITSELF, DC_GRAD, DC_DIV, DC_CURL, DC_DX, DC_DY, DC_DZ } dc_derivative;

typedef enum {
    DC_TERM_CONSTANT,
    DC_TERM_FIELD,
    DC_TERM_UNKNOWN,
    DC_TERM_SUM,
    DC_TERM_PRODUCT,
    DC_TERM_POWER
} dc_term_kind;

typedef struct dc_term {
    dc_term_kind kind;
    int components; /* 1, 3 or 9, in the plane too */
    int columns;    /* 1 unless it is linear */
    bool linear, constant, needed;
    double *values; /* [(point * components + component) * columns + column] */
    struct dc_term *left, *right, *next;
    double number;           /* a sum's factor on `right`, or a power's exponent */
    const dc_symbol *symbol; /* of a field or an unknown; or the name that a power is taken of */
    const dc_variable *variable;
    dc_derivative derivative;
    struct dc_program *inner; /* of the coefficient inside a derivative, which is `inner_term` */
    const struct dc_term *inner_term;
} dc_term;

typedef struct dc_program {
    const dc_model *model;
    const dc_space *linear;
    int capacity; /* the most points of a run */
    dc_pool *pool;
    dc_term *first, *last; /* operands come before their results */
    int term_count;
    struct dc_named_term *named;

    dc_index cell; /* the latest run's */
    int count;
    const double (*xi)[3];
    double (*x)[3];
    dc_jacobian *maps;
} dc_program;

/* `pool` owns the program. */
dc_status dc_program_create(const dc_model *model, const dc_space *linear, int capacity,
                            dc_pool *pool, dc_program **program);

/* Compiles an expression. Each run then leaves its values in the term. */
dc_status dc_program_add(dc_program *program, const char *text, const dc_term **term);

/* Both steps, for one expression and no linear space. */
dc_status dc_program_of(const dc_model *model, const char *text, int capacity, dc_pool *pool,
                        dc_program **program, const dc_term **term);

dc_status dc_program_run(dc_program *program, dc_index cell, int count, const double (*xi)[3]);

/* Runs at the nodes of a variable's shapes, or just `inside` the cell from them. */
dc_status dc_program_run_at_nodes(dc_program *program, dc_index cell, const dc_variable *variable,
                                  bool inside);

/* y = M x, for the scalar or tensor M that a term has at a point. */
void dc_term_apply(const dc_term *term, int point, const double x[3], double y[3]);

/* "scalar", "vector" or "tensor". */
const char *dc_shape_name(int components);

/* Between the parser and the evaluator. */
bool dc_is_keyword(const char *name);
dc_status dc_term_evaluate(const dc_program *program, dc_term *term, int points);
void dc_term_evaluate_unknown(const dc_program *program, dc_term *term);
dc_status dc_require_continuity(dc_program *program, const dc_term *term, const char *name,
                                const dc_variable *variable);

#endif

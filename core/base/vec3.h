/* Vectors of three components. */
#ifndef DC_BASE_VEC3_H
#define DC_BASE_VEC3_H

static inline double dc_dot3(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* c = a × b; c is neither of them. */
static inline void dc_cross3(const double a[3], const double b[3], double c[3]) {
    c[0] = a[1] * b[2] - a[2] * b[1];
    c[1] = a[2] * b[0] - a[0] * b[2];
    c[2] = a[0] * b[1] - a[1] * b[0];
}

/* a · (b × c), the determinant with these rows. */
static inline double dc_triple3(const double a[3], const double b[3], const double c[3]) {
    double normal[3];
    dc_cross3(b, c, normal);
    return dc_dot3(a, normal);
}

/* c = a - b. */
static inline void dc_subtract3(const double a[3], const double b[3], double c[3]) {
    for (int i = 0; i < 3; i++) c[i] = a[i] - b[i];
}

/* y += s x. */
static inline void dc_add_scaled3(double y[3], double s, const double x[3]) {
    for (int i = 0; i < 3; i++) y[i] += s * x[i];
}

#endif

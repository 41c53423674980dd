#include "linalg/symmetric.h"

#include "linalg/lapack.h"

#include <math.h>
#include <string.h>

void dc_symmetric_eigen(int n, double *a, double *eigenvalues) {
    double work[3 * DC_MAX_SYMMETRIC];
    const int room = 3 * DC_MAX_SYMMETRIC;
    int info = 0;
    dsyev_("V", "L", &n, a, &n, eigenvalues, work, &room, &info, 1, 1);
}

bool dc_symmetric_power(int n, double *a, double exponent) {
    double vectors[DC_MAX_SYMMETRIC * DC_MAX_SYMMETRIC], eigenvalues[DC_MAX_SYMMETRIC];
    const size_t bytes = (size_t)(n * n) * sizeof *a;
    bool diagonal = true;
    for (int i = 0; i < n; i++) {
        if (!(a[i * n + i] > 0)) return false;
        for (int j = 0; j < i; j++) {
            if (fabs(a[i * n + j] - a[j * n + i]) > 1e-12 * (a[i * n + i] + a[j * n + j]))
                return false;
            diagonal = diagonal && a[i * n + j] == 0;
        }
    }
    if (diagonal) {
        for (int i = 0; i < n; i++) a[i * n + i] = pow(a[i * n + i], exponent);
        return true;
    }
    memcpy(vectors, a, bytes);
    dc_symmetric_eigen(n, vectors, eigenvalues);
    if (!(eigenvalues[0] > 0)) return false;
    memset(a, 0, bytes);
    for (int k = 0; k < n; k++) {
        const double power = pow(eigenvalues[k], exponent);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                a[i * n + j] += power * vectors[k * n + i] * vectors[k * n + j];
    }
    return true;
}

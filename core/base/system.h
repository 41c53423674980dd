/* Clocks and memory. */
#ifndef DC_BASE_SYSTEM_H
#define DC_BASE_SYSTEM_H

#include <divcurl/base.h>

DC_BEGIN_DECLS

/* Seconds on a monotonic clock. */
double dc_seconds(void);

/* The most memory that this process has had resident. */
double dc_peak_bytes(void);

/* The size of this process's address space. */
double dc_mapped_bytes(void);

/* The memory that this process could still get: the least that the machine, the control group
 * and the address-space limit leave. */
double dc_available_bytes(void);

/* Collective. Fails, naming `what`, unless the ranks on each machine can get `bytes` more each. */
dc_status dc_require_memory(MPI_Comm comm, double bytes, const char *what);

DC_END_DECLS
#endif

/* Help with misspelt names. */
#ifndef DC_BASE_TEXT_H
#define DC_BASE_TEXT_H

#include <divcurl/base.h>

DC_BEGIN_DECLS

/* The fewest insertions, deletions and replacements that turn a into b, by their first 63 bytes. */
int dc_edit_distance(const char *a, const char *b);

DC_END_DECLS
#endif

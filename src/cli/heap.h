/* Page faults can take a tenth of a short solve. This puts the start of the heap on huge pages,
 * where the system allows it. */
#ifndef CLI_HEAP_H
#define CLI_HEAP_H

/* Call it before any thread but the first allocates. */
void heap_use_huge_pages(void);

#endif

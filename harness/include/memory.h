#ifndef _FORMALIN_MEMORY_H
#define _FORMALIN_MEMORY_H
#include <string.h>
#endif

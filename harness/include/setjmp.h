#ifndef _FORMALIN_SETJMP_H
#define _FORMALIN_SETJMP_H
#include <formalin/common.h>
typedef struct __jmp_buf_tag __FORMALIN_OPAQUE jmp_buf[1], sigjmp_buf[1];
int setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int);
void longjmp(jmp_buf, int), siglongjmp(sigjmp_buf, int);
#endif

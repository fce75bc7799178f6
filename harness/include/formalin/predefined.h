/* The predefined macros that are the same on every target. formalin adds the target's own. */
#define __CHAR_BIT__ 8
#define __ELF__ 1
#define __linux 1
#define __linux__ 1
#define __gnu_linux__ 1
#define __unix 1
#define __unix__ 1
#define __GNUC_STDC_INLINE__ 1
#define __USER_LABEL_PREFIX__
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5
#define __FINITE_MATH_ONLY__ 0
#define __FLT_RADIX__ 2
#define __DECIMAL_DIG__ __LDBL_DECIMAL_DIG__
#define __PIC__ 2
#define __pic__ 2
#define __PIE__ 2
#define __pie__ 2
#define __PRAGMA_REDEFINE_EXTNAME 1
#define __STDC_EMBED_NOT_FOUND__ 0
#define __STDC_EMBED_FOUND__ 1
#define __STDC_EMBED_EMPTY__ 2
#define __WINT_MIN__ 0U
#define __SIG_ATOMIC_MIN__ (-__SIG_ATOMIC_MAX__ - 1)
#define __GCC_ASM_FLAG_OUTPUTS__ 1
#define __GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1
#define __GCC_CONSTRUCTIVE_SIZE 64
#define __GCC_HAVE_DWARF2_CFI_ASM 1
#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 1
#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 1
#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 1
#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 1
#ifdef __clang__
#define __BITINT_MAXWIDTH__ __FORMALIN_WIDEST_BIT_INT
#else
#define __BITINT_MAXWIDTH__ 65535
#endif

/* What both compilers are known to have is there. For anything else, a file is read once with each
   answer, and must be the same program. */
#undef __has_builtin
#undef __has_attribute
#undef __has_c_attribute
#undef __has_feature
#undef __has_extension
#define __has_builtin(name) (__formalin_builtin_##name || __FORMALIN_UNSURE)
#define __has_attribute(name) (__formalin_attribute_##name || __FORMALIN_UNSURE)
#define __has_c_attribute(name) (__FORMALIN_UNSURE ? 202311 : __formalin_standard_##name * 201904)
#if __FORMALIN_UNSURE || defined __clang__
#define __has_feature(name) __FORMALIN_UNSURE
#define __has_extension(name) __FORMALIN_UNSURE
#endif

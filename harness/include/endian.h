#ifndef _FORMALIN_ENDIAN_H
#define _FORMALIN_ENDIAN_H
#define __LITTLE_ENDIAN __ORDER_LITTLE_ENDIAN__
#define __BIG_ENDIAN __ORDER_BIG_ENDIAN__
#define __BYTE_ORDER __BYTE_ORDER__
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define BYTE_ORDER __BYTE_ORDER
#if BYTE_ORDER == LITTLE_ENDIAN
#define __FORMALIN_BIG(bits, x) __builtin_bswap##bits(x)
#define __FORMALIN_LITTLE(bits, x) ((__UINT##bits##_TYPE__)(x))
#else
#define __FORMALIN_BIG(bits, x) ((__UINT##bits##_TYPE__)(x))
#define __FORMALIN_LITTLE(bits, x) __builtin_bswap##bits(x)
#endif
#define htobe16(x) __FORMALIN_BIG(16, x)
#define be16toh(x) __FORMALIN_BIG(16, x)
#define htole16(x) __FORMALIN_LITTLE(16, x)
#define le16toh(x) __FORMALIN_LITTLE(16, x)
#define htobe32(x) __FORMALIN_BIG(32, x)
#define be32toh(x) __FORMALIN_BIG(32, x)
#define htole32(x) __FORMALIN_LITTLE(32, x)
#define le32toh(x) __FORMALIN_LITTLE(32, x)
#define htobe64(x) __FORMALIN_BIG(64, x)
#define be64toh(x) __FORMALIN_BIG(64, x)
#define htole64(x) __FORMALIN_LITTLE(64, x)
#define le64toh(x) __FORMALIN_LITTLE(64, x)
#endif

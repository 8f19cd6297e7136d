/* number.h - decimal numbers to and from text. Parsers take the whole text, and nothing but a decimal. */
#ifndef TB_BASE_NUMBER_H
#define TB_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

#define TB_DIGITS "0123456789"
#define TB_HEX_DIGITS TB_DIGITS "abcdefABCDEF"

/* Returned by value, so that a call can stand among the arguments of printf. */
struct tb_number_text {
	char text[32];
};

/* An optional sign and digits. */
bool tb_number_is_integer(const char *text);

/* A number too large to hold comes back as the largest there is, so that a range check can name the limit. */
bool tb_number_parse_integer(const char *text, int64_t *value);
bool tb_number_parse_real(const char *text, double *value);

/* The number times a million, to the nearest integer, without passing through floating point. */
bool tb_number_parse_millionths(const char *text, int64_t *value);

/* The shortest text that parses back to the same value. */
struct tb_number_text tb_number_real_text(double value);
struct tb_number_text tb_number_millionths_text(int64_t value);

#endif

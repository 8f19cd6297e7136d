/* digest.c - SHA-1 and SHA-256, from libcrypto. */
#include "base/digest.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>

void tb_digester_init(struct tb_digester *digester)
{
	SHA256_Init(&digester->state);
}

void tb_digester_add(struct tb_digester *digester, const void *bytes, size_t size)
{
	SHA256_Update(&digester->state, bytes, size);
}

struct tb_digest tb_digester_finish(struct tb_digester *digester)
{
	struct tb_digest digest;
	SHA256_Final(digest.bytes, &digester->state);
	return digest;
}

void tb_digest_to_hex(const struct tb_digest *digest, char hex[TB_DIGEST_HEX_SIZE])
{
	for (size_t i = 0; i < sizeof digest->bytes; i++)
		snprintf(hex + 2 * i, 3, "%02x", digest->bytes[i]);
}

uint64_t tb_digest_word(const char *text)
{
	struct tb_digester digester;
	tb_digester_init(&digester);
	tb_digester_add(&digester, text, strlen(text));
	const struct tb_digest digest = tb_digester_finish(&digester);
	uint64_t head;
	memcpy(&head, digest.bytes, sizeof head);
	return be64toh(head);
}

uint32_t tb_digest_triple(uint64_t first, uint64_t second, uint64_t third)
{
	const uint64_t message[] = {htobe64(first), htobe64(second), htobe64(third)};
	uint32_t digest[SHA_DIGEST_LENGTH / sizeof(uint32_t)];
	SHA_CTX state;
	SHA1_Init(&state);
	SHA1_Update(&state, message, sizeof message);
	SHA1_Final((unsigned char *)digest, &state);
	return be32toh(digest[0]);
}

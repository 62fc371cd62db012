/*
 * An LD_PRELOAD stand-in for the name service, so that no test sends a DNS query.
 *
 * Numeric addresses pass through. Any name resolves to the addresses that the file $RESOLVER_HOSTS
 * lists, in order; it is unknown if the file is empty, and the call hangs while there is no file.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef int resolve_function(const char *, const char *, const struct addrinfo *,
			     struct addrinfo **);

static int resolve_numeric(const char *host, const char *service, struct addrinfo **result)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICHOST };
	resolve_function *real = (resolve_function *)dlsym(RTLD_NEXT, "getaddrinfo");

	return real(host, service, &hints, result);
}

static FILE *await_hosts(void)
{
	const char *path = getenv("RESOLVER_HOSTS");
	FILE *hosts = fopen(path, "re");

	if (!hosts)
		fputs("resolver: hanging\n", stderr);
	while (!hosts) {
		usleep(20000);
		hosts = fopen(path, "re");
	}
	return hosts;
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
		struct addrinfo **result)
{
	char address[64];

	(void)hints;
	if (resolve_numeric(host, service, result) == 0)
		return 0;
	FILE *hosts = await_hosts();
	struct addrinfo **end = result;

	*result = NULL;
	while (fscanf(hosts, "%63s", address) == 1) {
		if (resolve_numeric(address, service, end) == 0)
			end = &(*end)->ai_next;
	}
	fclose(hosts);
	return *result ? 0 : EAI_NONAME;
}

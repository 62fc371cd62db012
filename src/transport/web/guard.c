#include "transport/web/guard.h"

#include <arpa/inet.h>
#include <string.h>

enum { NAME_SIZE = 256 };

/* Takes off the port and a final dot. Returns false if `host` is not NAME or NAME:PORT. */
static bool name_of(const char *host, char name[NAME_SIZE])
{
	const char *bracket = *host == '[' ? strchr(host, ']') : NULL;
	size_t length = bracket ? (size_t)(bracket + 1 - host) : strcspn(host, ":");
	const char *port = host + length;

	if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")]))
		return false;
	length -= length && host[length - 1] == '.';
	if (length == 0 || length >= NAME_SIZE)
		return false;
	memcpy(name, host, length);
	name[length] = '\0';
	return true;
}

bool guard_can_match(const char *entry)
{
	char name[NAME_SIZE];

	return name_of(entry, name) && !strpbrk(name, "/*");
}

static bool is_numeric(const char *name)
{
	char inside[NAME_SIZE] = "";
	size_t length = strlen(name);
	struct in6_addr address;

	if (*name != '[' || name[length - 1] != ']')
		return inet_pton(AF_INET, name, &address) == 1;
	memcpy(inside, name + 1, length - 2);
	return inet_pton(AF_INET6, inside, &address) == 1;
}

/* In full, or its first label, alone or as mDNS has it. */
static bool is_machine(const char *name, const char *machine)
{
	size_t label = strcspn(machine, ".");

	if (strcasecmp(name, machine) == 0)
		return true;
	return label && strncasecmp(name, machine, label) == 0 &&
	       (!name[label] || strcasecmp(name + label, ".local") == 0);
}

bool guard_knows_host(const char *host, const char *machine, const struct string_list *names)
{
	char name[NAME_SIZE], listed[NAME_SIZE];

	if (!host || !name_of(host, name))
		return false;
	bool known =
		is_numeric(name) || strcasecmp(name, "localhost") == 0 || is_machine(name, machine);

	for (size_t i = 0; !known && i < names->count; i++)
		known = name_of(names->items[i], listed) && strcasecmp(name, listed) == 0;
	return known;
}

static const char *after_prefix(const char *text, const char *prefix)
{
	return text && strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix)
								      : NULL;
}

/* Of a valid NAME or NAME:PORT. */
static const char *port_of(const char *host, const char *fallback)
{
	const char *colon = strrchr(host, ':');

	return colon && !strchr(colon, ']') ? colon + 1 : fallback;
}

static bool is_listed(const char *host, const char *usual_port, const struct string_list *names)
{
	char name[NAME_SIZE], listed[NAME_SIZE];

	if (!name_of(host, name))
		return false;
	const char *port = port_of(host, usual_port);

	for (size_t i = 0; i < names->count; i++) {
		if (name_of(names->items[i], listed) && strcasecmp(name, listed) == 0 &&
		    strcmp(port, port_of(names->items[i], port)) == 0)
			return true;
	}
	return false;
}

bool guard_allows_origin(const char *origin, const char *host, const struct string_list *names)
{
	const char *plain = after_prefix(origin, "http://");
	/* A proxy in front may add TLS. */
	const char *origin_host = plain ? plain : after_prefix(origin, "https://");

	if (!origin_host || !host)
		return !origin;
	return strcasecmp(origin_host, host) == 0 ||
	       is_listed(origin_host, plain ? "80" : "443", names);
}

const char *guard_bearer(const char *authorization)
{
	const char *token = after_prefix(authorization, "Bearer ");

	return token ? token + strspn(token, " ") : NULL;
}

bool guard_token_matches(const char *token, const char *given)
{
	if (!given || !*token)
		return false;
	size_t token_length = strlen(token), given_length = strlen(given);
	volatile size_t difference = token_length ^ given_length;

	for (size_t i = 0; i < given_length; i++)
		difference |= (unsigned char)(given[i] ^ token[i % token_length]);
	return difference == 0;
}

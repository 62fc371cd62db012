/* Feeds lines of "NANOSECONDS LEVELS" to the virtual panel's controller, as changes of its pins. */
#include "../testbed/panel.c" /* NOLINT(bugprone-suspicious-include) */

int main(void)
{
	char line[64], *rest;

	panel->driven = ~UINT64_C(0);
	while (fgets(line, sizeof(line), stdin)) {
		uint64_t time_ns = strtoull(line, &rest, 10);

		set_pins(strtoull(rest, NULL, 10), time_ns);
	}
	return 0;
}

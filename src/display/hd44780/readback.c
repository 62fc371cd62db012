#include "display/hd44780/readback.h"

enum {
	/* The counter moves 1.5 clock periods after the flag clears: 8 us at 190 kHz. */
	COUNTER_LAG_US = 8,
	/* Beyond the worst case. A controller that resets itself is busy for 10 ms. */
	PATIENCE_US = 15000,
	FAULTS_TO_GIVE_UP = 3,
};
#define SUCCESSION_US (2 * SECOND_US)

void readback_init(struct readback *readback, const struct runtime *runtime, struct module *module,
		   struct bus *bus)
{
	*readback = (struct readback){ .runtime = runtime, .module = module, .bus = bus };
}

uint32_t readback_begin(struct readback *readback, const struct instruction *instruction,
			uint64_t now_us)
{
	readback->awaited = readback->module->readable && !instruction->timed;
	if (!readback->awaited)
		return instruction->wait_us;
	readback->running = *instruction;
	readback->address_doubted = false;
	readback->give_up_at_us = now_us + instruction->wait_us + PATIENCE_US;
	return instruction->wait_us * LCD_SLOWEST_KHZ / LCD_FASTEST_KHZ;
}

/* Slipped nibbles can pass for a stuck flag, so one fault is no reason to stop reading. */
static int fault(struct readback *readback, const char *symptom, uint64_t now_us)
{
	if (now_us - readback->last_fault_us > SUCCESSION_US)
		readback->faults = 0;
	readback->last_fault_us = now_us;
	readback->awaited = false;
	readback->runtime->metrics->bus_errors++;
	if (++readback->faults == 1)
		log_limited(readback->runtime->log, &readback->limit, now_us, LOG_LEVEL_INFO,
			    "%s; repairing the display", symptom);
	if (readback->faults == FAULTS_TO_GIVE_UP) {
		log_warning(
			readback->runtime->log,
			"%s, so timed waits are used from now on; check the wiring of rw, or set busy_flag = no",
			symptom);
		readback->module->readable = false;
	}
	return READBACK_FAULT;
}

int readback_poll(struct readback *readback, uint64_t now_us)
{
	const struct instruction *running = &readback->running;
	uint8_t status;

	if (!readback->awaited)
		return READBACK_GOOD;
	int code = readback->bus->ops->read(readback->bus, running->controller, LCD_READ_STATUS,
					    &status);

	if (code < 0)
		return code;
	if (status & LCD_BUSY && now_us > readback->give_up_at_us)
		return fault(readback, "the busy flag does not clear", now_us);
	if (status & LCD_BUSY)
		return READBACK_BUSY;
	if (running->address == LCD_ADDRESS_UNKNOWN || status == running->address) {
		readback->awaited = false;
		return READBACK_GOOD;
	}
	if (readback->address_doubted)
		return fault(readback, "the controller's address reads back wrong", now_us);
	readback->address_doubted = true;
	return READBACK_BUSY;
}

uint32_t readback_poll_us(const struct readback *readback)
{
	return readback->address_doubted ? module_scale_us(readback->module, COUNTER_LAG_US)
					 : readback->running.wait_us / 16;
}

int readback_compare(struct readback *readback, const struct instruction *instruction,
		     uint64_t now_us)
{
	uint8_t byte;
	int code = readback->bus->ops->read(readback->bus, instruction->controller, LCD_READ_DATA,
					    &byte);

	if (code < 0)
		return code;
	if ((byte ^ instruction->byte) & instruction->mask)
		return fault(readback, "the controller's memory reads back wrong", now_us);
	return READBACK_GOOD;
}

void readback_forget(struct readback *readback)
{
	readback->awaited = false;
}

void readback_rest(struct readback *readback)
{
	readback->awaited = readback->module->readable;
	readback->address_doubted = false;
	readback->faults = 0;
}

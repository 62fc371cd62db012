/*
 * An I2C adapter that takes plain transfers, which i2c-stub does not, with one port expander's
 * latch on it. It is as slow as a 100 kHz bus. Writing 0 to the parameter `present` unplugs the
 * expander.
 */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>

enum { ADDRESS = 0x27, TRACED_BYTES = 64, BYTE_US = 90 };

static bool present = true;
module_param(present, bool, 0644);
static u8 latch = 0xff;

/* The i2c_write event shows only the start of a long message. */
static void trace_rest(const struct i2c_msg *message)
{
	int at;

	for (at = TRACED_BYTES; at < message->len; at += TRACED_BYTES)
		trace_printk("i2c_more: [%*phD]\n", min(message->len - at, (int)TRACED_BYTES),
			     message->buf + at);
}

static int sink_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct i2c_msg *message;

	for (message = messages; message < messages + count; message++) {
		if (!present || message->addr != ADDRESS)
			return -ENXIO;
		if (message->flags & I2C_M_RD) {
			memset(message->buf, latch, message->len);
		} else if (message->len) {
			latch = message->buf[message->len - 1];
			trace_rest(message);
		}
		fsleep((message->len + 1) * BYTE_US);
	}
	return count;
}

static u32 sink_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = sink_transfer,
	.functionality = sink_functionality,
};

static struct i2c_adapter sink = { .owner = THIS_MODULE, .algo = &algorithm, .name = "i2c-sink" };

module_driver(sink, i2c_add_adapter, i2c_del_adapter);
MODULE_LICENSE("Dual MIT/GPL");

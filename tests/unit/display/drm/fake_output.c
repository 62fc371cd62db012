#include "display/drm/fake_output.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static struct fake_output *fake_of(struct output *output)
{
	return CONTAINER_OF(output, struct fake_output, output);
}

static void on_frame(void *data, uint64_t now_us)
{
	struct fake_output *fake = data;

	(void)now_us;
	fake->has_signal = fake->request != OUTPUT_STOP;
	fake->shows_console = fake->request == OUTPUT_RESTORE;
	fake->shown = fake->requested_buffer;
	fake->listener.done(fake->listener.data, 0);
}

static int fake_request(struct output *output, enum output_request request, unsigned buffer)
{
	struct fake_output *fake = fake_of(output);

	assert(fake->is_open && !timer_is_armed(&fake->timer));
	assert(request != OUTPUT_FLIP || (fake->has_signal && buffer != fake->shown));
	fake->requests++;
	fake->request = request;
	fake->requested_buffer = buffer;
	if (fake->request_result == 0 && fake->answers)
		timer_arm(&fake->timer, clock_now_us(fake->timer.clock) + FAKE_FRAME_US);
	return fake->request_result;
}

static int fake_check(struct output *output)
{
	return fake_of(output)->connected ? 0 : -ENOTCONN;
}

static void fake_close(struct output *output)
{
	struct fake_output *fake = fake_of(output);

	timer_cancel(&fake->timer);
	free(output->buffers[0].memory);
	free(output->buffers[1].memory);
	fake->is_open = false;
	fake->has_signal = fake->has_signal && fake->shows_console;
}

static int fake_open(struct output_opener *opener, const struct output_listener *listener,
		     struct output **output, struct error *error)
{
	static const struct output_ops ops = { fake_request, fake_check, fake_close };
	struct fake_output *fake = CONTAINER_OF(opener, struct fake_output, opener);
	size_t pitch = fake->width * sizeof(uint32_t);

	assert(!fake->is_open);
	fake->openings++;
	if (fake->open_result < 0)
		return error_set(error, fake->open_result, "the card is away");
	if (!fake->connected)
		return error_set(error, -ENOTCONN, "no display is connected");
	fake->output = (struct output){ .ops = &ops, .name = "fake", .console = fake->console };
	for (size_t i = 0; i < ARRAY_SIZE(fake->output.buffers); i++)
		fake->output.buffers[i] =
			(struct scanout){ xcalloc(fake->height, pitch), pitch, fake->width,
					  fake->height, PIXELS_XRGB8888 };
	fake->listener = *listener;
	fake->is_open = true;
	fake->has_signal = fake->shows_console = fake->console != SIGNAL_NONE;
	*output = &fake->output;
	return 0;
}

static void fake_destroy(struct output_opener *opener)
{
	assert(!CONTAINER_OF(opener, struct fake_output, opener)->is_open);
}

void fake_output_init(struct fake_output *fake, struct clock *clock, int width, int height)
{
	*fake = (struct fake_output){ .opener = { .open = fake_open, .destroy = fake_destroy },
				      .width = width,
				      .height = height,
				      .connected = true,
				      .answers = true };
	timer_init(&fake->timer, clock, on_frame, fake);
}

const uint32_t *fake_output_glass(const struct fake_output *fake)
{
	return fake->output.buffers[fake->shown].memory;
}

uint32_t *read_all_pixels(struct pixel_reader *reader)
{
	uint32_t *pixels = xcalloc((size_t)reader->width * reader->height, sizeof(*pixels));

	for (size_t y = 0; y < reader->height;) {
		const uint32_t *row = reader->next_row(reader);

		if (row)
			memcpy(pixels + y++ * reader->width, row, reader->width * sizeof(*row));
	}
	reader->destroy(reader);
	return pixels;
}

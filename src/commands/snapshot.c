#include "commands/snapshot.h"

#include <png.h>
#include <stdlib.h>
#include <zlib.h>

#include "base/task.h"

enum {
	UNLIT_PERCENT = 40,  /* how bright a module looks by the light of the room */
	DOT_OFF_PERCENT = 9, /* a dot that is off is still faintly there */
};

/* One picture on its way to a PNG. */
struct png_job {
	struct picture picture;
	struct palette palette;
	struct pixel_reader *reader; /* of a pixel display */
	unsigned width, height, next_row;
	uint8_t *row;
	png_structp writer;
	png_infop info;
	struct buffer png;
};

struct snapshots {
	const struct status *status;
	struct task task;
	struct png_job *job;
	struct list served, waiting; /* requests for this picture, and for the next */
};

static uint32_t mix(uint32_t from, uint32_t to, unsigned percent)
{
	uint32_t mixed = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		uint32_t a = from >> shift & 0xff, b = to >> shift & 0xff;

		mixed |= (a * (100 - percent) + b * percent) / 100 << shift;
	}
	return mixed;
}

struct palette picture_palette(const struct picture *picture)
{
	unsigned light =
		UNLIT_PERCENT + (100 - UNLIT_PERCENT) * MIN(picture->light_percent, 100) / 100;
	uint32_t glass = mix(0, picture->background, light), dot = mix(0, picture->color, light);

	return (struct palette){ glass, mix(glass, dot, DOT_OFF_PERCENT), dot };
}

static unsigned pixels_across(unsigned cells, unsigned cell_dots)
{
	return (cells * (cell_dots + 1) - 1 + 2 * SNAPSHOT_MARGIN_DOTS) * SNAPSHOT_DOT_PIXELS;
}

/* Finds the cell and the dot under a pixel, along one axis. Returns false between dots. */
static bool locate(unsigned pixel, unsigned cells, unsigned cell_dots, unsigned *cell,
		   unsigned *dot)
{
	unsigned place = pixel / SNAPSHOT_DOT_PIXELS;

	if (place < SNAPSHOT_MARGIN_DOTS || (pixel + 1) % SNAPSHOT_DOT_PIXELS == 0)
		return false;
	*cell = (place - SNAPSHOT_MARGIN_DOTS) / (cell_dots + 1);
	*dot = (place - SNAPSHOT_MARGIN_DOTS) % (cell_dots + 1);
	return *cell < cells && *dot < cell_dots;
}

static bool under_cursor(const struct cursor *cursor, unsigned column, unsigned row, unsigned dot_y)
{
	if (cursor->style == CURSOR_OFF || cursor->column != column || cursor->row != row)
		return false;
	return cursor->style != CURSOR_UNDERLINE || dot_y == CELL_HEIGHT - 1;
}

static uint32_t module_pixel(const struct png_job *job, unsigned x, unsigned y)
{
	const struct picture *picture = &job->picture;
	unsigned column, row, dot_x, dot_y;

	if (!locate(x, picture->columns, CELL_WIDTH, &column, &dot_x) ||
	    !locate(y, picture->rows, CELL_HEIGHT, &row, &dot_y))
		return job->palette.glass;
	uint8_t dots = picture->cells[row * picture->columns + column].dots[dot_y];
	bool on = (dots >> (CELL_WIDTH - 1 - dot_x) & 1) ||
		  under_cursor(&picture->cursor, column, row, dot_y);

	return on ? job->palette.dot_on : job->palette.dot_off;
}

/* An OLED is one large cell. As for other panels, the web page dims its picture. */
static uint32_t oled_pixel(const struct picture *picture, unsigned x, unsigned y)
{
	unsigned cell, dot_x, dot_y;
	bool on = locate(x, 1, picture->width, &cell, &dot_x) &&
		  locate(y, 1, picture->height, &cell, &dot_y) &&
		  bitmap_dot(&picture->bitmap, dot_x, dot_y);

	return on ? picture->color : picture->background;
}

static uint32_t pixel_at(const struct png_job *job, unsigned x, unsigned y)
{
	return job->picture.bitmap.height ? oled_pixel(&job->picture, x, y)
					  : module_pixel(job, x, y);
}

static void fill_row(struct png_job *job, const uint32_t *pixels, unsigned y)
{
	uint8_t *out = job->row;

	for (unsigned x = 0; x < job->width; x++) {
		uint32_t color = pixels ? pixels[x] : pixel_at(job, x, y);

		*out++ = color >> 16;
		*out++ = color >> 8;
		*out++ = color;
	}
}

static void collect(png_structp writer, png_bytep bytes, size_t length)
{
	buffer_append(png_get_io_ptr(writer), bytes, length);
}

static void flush_nothing(png_structp writer)
{
	(void)writer;
}

static void fail_quietly(png_structp writer, png_const_charp message)
{
	(void)message;
	png_longjmp(writer, 1);
}

static struct png_job *png_job_create(const struct status *status)
{
	struct png_job *job = xcalloc(1, sizeof(*job));
	struct picture *picture = &job->picture;

	status->take_picture(status->picture_data, picture);
	if (picture_is_tft(picture)) {
		job->reader = status->read_pixels(status->picture_data);
		job->width = job->reader->width;
		job->height = job->reader->height;
	} else if (picture->bitmap.height) {
		job->width = pixels_across(1, picture->width);
		job->height = pixels_across(1, picture->height);
	} else {
		job->width = pixels_across(picture->columns, CELL_WIDTH);
		job->height = pixels_across(picture->rows, CELL_HEIGHT);
		job->palette = picture_palette(picture);
	}
	job->row = xcalloc(job->width, 3);
	job->writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail_quietly, NULL);
	job->info = png_create_info_struct(job->writer);
	return job;
}

static void png_job_destroy(struct png_job *job)
{
	if (!job)
		return;
	png_destroy_write_struct(&job->writer, &job->info);
	buffer_release(&job->png);
	free(job->row);
	if (job->reader)
		job->reader->destroy(job->reader);
	free(job);
}

static void write_header(struct png_job *job)
{
	png_structp writer = job->writer;

	png_set_write_fn(writer, &job->png, collect, flush_nothing);
	/* Most rows repeat the one above, so this is fast and small, and needs little memory. */
	png_set_filter(writer, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
	png_set_compression_strategy(writer, Z_RLE);
	png_set_compression_window_bits(writer, 12);
	png_set_compression_mem_level(writer, 5);
	png_set_IHDR(writer, job->info, job->width, job->height, 8, PNG_COLOR_TYPE_RGB,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_write_info(writer, job->info);
}

static void write_row(struct png_job *job)
{
	const uint32_t *pixels = job->reader ? job->reader->next_row(job->reader) : NULL;

	if (job->reader && !pixels)
		return;
	if (job->next_row == 0)
		write_header(job);
	fill_row(job, pixels, job->next_row++);
	png_write_row(job->writer, job->row);
	if (job->next_row == job->height)
		png_write_end(job->writer, NULL);
}

static bool png_job_advance(struct png_job *job)
{
	if (!job->info)
		return false;
	if (setjmp(png_jmpbuf(job->writer)))
		return false;
	write_row(job);
	return true;
}

static void answer(struct snapshots *snapshots, const struct buffer *png)
{
	while (!list_is_empty(&snapshots->served)) {
		struct snapshot_request *request =
			CONTAINER_OF(snapshots->served.next, struct snapshot_request, node);

		list_remove(&request->node);
		request->done(request, png);
	}
}

static bool encode_row(void *data)
{
	struct snapshots *snapshots = data;

	if (!snapshots->job) {
		list_for_each_safe(node, &snapshots->waiting) {
			list_remove(node);
			list_append(&snapshots->served, node);
		}
		snapshots->job = png_job_create(snapshots->status);
	}
	struct png_job *job = snapshots->job;

	if (!png_job_advance(job))
		answer(snapshots, NULL);
	else if (job->next_row == job->height)
		answer(snapshots, &job->png);
	if (list_is_empty(&snapshots->served)) {
		png_job_destroy(job);
		snapshots->job = NULL;
	}
	return snapshots->job || !list_is_empty(&snapshots->waiting);
}

struct snapshots *snapshots_create(struct clock *clock, const struct status *status)
{
	struct snapshots *snapshots = xcalloc(1, sizeof(*snapshots));

	snapshots->status = status;
	task_init(&snapshots->task, clock, encode_row, snapshots);
	list_init(&snapshots->served);
	list_init(&snapshots->waiting);
	return snapshots;
}

void snapshots_destroy(struct snapshots *snapshots)
{
	if (!snapshots)
		return;
	/* What is left of each list is a ring of requests, which their owners may still unlink. */
	list_remove(&snapshots->served);
	list_remove(&snapshots->waiting);
	task_cancel(&snapshots->task);
	png_job_destroy(snapshots->job);
	free(snapshots);
}

void snapshots_request(struct snapshots *snapshots, struct snapshot_request *request)
{
	list_append(&snapshots->waiting, &request->node);
	task_wake(&snapshots->task);
}

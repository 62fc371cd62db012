/* An intrusive, circular, doubly linked list. The head is a node too. */
#pragma once

#include "base/util.h"

struct list {
	struct list *previous, *next;
};

void list_init(struct list *head);
/* Links `node` in before `position`. Before the head is the end of the list. */
void list_insert_before(struct list *position, struct list *node);
void list_append(struct list *head, struct list *node);
/* Leaves the node as list_init() does, so removing it twice is harmless. */
void list_remove(struct list *node);
bool list_is_empty(const struct list *head);

#define list_for_each(node, head) \
	for (struct list * (node) = (head)->next; (node) != (head); (node) = (node)->next)

/* The body may remove `node`, but no other. */
#define list_for_each_safe(node, head)                                                           \
	for (struct list * (node) = (head)->next, *node##_next = (node)->next; (node) != (head); \
	     (node) = node##_next, node##_next = (node)->next)

#include "base/list.h"

void list_init(struct list *head)
{
	head->previous = head->next = head;
}

void list_insert_before(struct list *position, struct list *node)
{
	node->next = position;
	node->previous = position->previous;
	position->previous->next = node;
	position->previous = node;
}

void list_append(struct list *head, struct list *node)
{
	list_insert_before(head, node);
}

void list_remove(struct list *node)
{
	node->previous->next = node->next;
	node->next->previous = node->previous;
	list_init(node);
}

bool list_is_empty(const struct list *head)
{
	return head->next == head;
}

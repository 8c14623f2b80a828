/** A set that knows its least item. Adding or deleting any item takes logarithmic time. */
export class Heap<Item extends { place: number }> {
  private readonly items: Item[] = [];

  constructor(private readonly compare: (left: Item, right: Item) => number) {}

  get least(): Item | undefined {
    return this.items.at(0);
  }

  add(item: Item): void {
    this.settle(item, this.items.length);
  }

  delete(item: Item): void {
    const last = this.items.pop();
    if (last && last !== item) this.settle(last, item.place);
  }

  /** Moves a gap up or down until the item fits it. */
  private settle(item: Item, gap: number): void {
    const { items, compare } = this;
    const fill = (from: number): void => {
      (items[gap] = items[from]).place = gap;
      gap = from;
    };
    while (gap > 0 && compare(item, items[(gap - 1) >> 1]) < 0) fill((gap - 1) >> 1);
    for (let child = 2 * gap + 1; child < items.length; child = 2 * gap + 1) {
      if (child + 1 < items.length && compare(items[child + 1], items[child]) < 0) child++;
      if (compare(items[child], item) >= 0) break;
      fill(child);
    }
    (items[gap] = item).place = gap;
  }
}

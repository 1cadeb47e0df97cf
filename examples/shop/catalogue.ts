export interface Product {
  id: number;
  name: string;
  price: number;
  tags: string[];
  added: string;
  inStock: boolean;
  maker: string;
}

export const products: Product[] = [
  {
    id: 1,
    name: 'Marked deck',
    price: 12.5,
    tags: ['cards', 'close-up'],
    added: '2025-03-14',
    inStock: true,
    maker: 'Deckworks',
  },
  {
    id: 2,
    name: 'Linking rings',
    price: 48,
    tags: ['stage'],
    added: '2025-01-02',
    inStock: true,
    maker: 'Ring & Rope',
  },
  {
    id: 3,
    name: 'Cups and balls',
    price: 35.99,
    tags: ['close-up', 'classic'],
    added: '2024-11-30',
    inStock: false,
    maker: 'Copperhouse',
  },
  {
    id: 4,
    name: 'Vanishing cabinet',
    price: 1299,
    tags: ['stage', 'large'],
    added: '2025-06-21',
    inStock: true,
    maker: 'Trapdoor Ltd',
  },
  {
    id: 5,
    name: 'Silk scarves',
    price: 9.75,
    tags: [],
    added: '2025-07-04',
    inStock: true,
    maker: 'Ring & Rope',
  },
  {
    id: 6,
    name: 'Folding coin',
    price: 19,
    tags: ['coins', 'close-up'],
    added: '2025-09-09',
    inStock: true,
    maker: 'Copperhouse',
  },
];

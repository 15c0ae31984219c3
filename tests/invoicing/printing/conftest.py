import pypdfium2
import zxingcpp


class Pdf:
    def __init__(self, reply):
        assert (reply.status_code, reply["Content-Type"]) == (200, "application/pdf"), reply.content
        self.pages = pypdfium2.PdfDocument(reply.content)
        self.text = " ".join(
            word for page in self.pages for word in page.get_textpage().get_text_range().split()
        )

    def says(self, words):
        return "".join(words.casefold().split()) in "".join(self.text.casefold().split())

    @property
    def codes(self):
        """What a scanner reads on the first and last page, printed at 150 dpi."""
        ends = (self.pages[index] for index in {0, len(self.pages) - 1})
        images = (page.render(scale=150 / 72).to_pil() for page in ends)
        qr = zxingcpp.BarcodeFormat.QRCode
        return [code.text for image in images for code in zxingcpp.read_barcodes(image, qr)]

    @property
    def overflows(self):
        for page in self.pages:
            text = page.get_textpage()
            boxes = (text.get_rect(index) for index in range(text.count_rects()))
            if any(left < 5 or right > page.get_width() - 5 for left, _, right, _ in boxes):
                return True
        return False

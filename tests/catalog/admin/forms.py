"""Reading a page's form and sending it back, as a browser would."""

from django.urls import reverse
from lxml import html

from catalog.models import Article


def article_url(code, page="change", *args):
    return reverse(f"admin:catalog_article_{page}", args=[Article.objects.get(code=code).pk, *args])


def parsed(response):
    assert response.status_code == 200
    tree = html.fromstring(response.content.decode())
    for template in tree.xpath("//template"):
        template.drop_tree()
    return tree


def form_of(response, id="article"):
    data = {}
    for name, value in parsed(response).get_element_by_id(id).form_values():
        data.setdefault(name, []).append(value)
    return data


def edit(client, url, changes=(), id="article"):
    return client.post(url, form_of(client.get(url), id) | dict(changes))


def texts(response, path):
    return [" ".join(each.text_content().split()) for each in parsed(response).xpath(path)]


def errors(response):
    """Each field's messages, by the name of its first input."""
    return {
        field.xpath(".//*[@name]/@name")[0]: " ".join(field.xpath(".//ul/li/text()"))
        for field in parsed(response).xpath("//div[contains(@class, 'errors')]")
    }


def said(response):
    """The messages that wait for the next page."""
    return [str(message) for message in response.wsgi_request._messages]
